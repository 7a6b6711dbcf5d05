"""Rows as bits, and counting them."""
