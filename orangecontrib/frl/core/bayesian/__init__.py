"""Bayesian falling rule lists, after Wang and Rudin (2015): their posterior and their search."""
