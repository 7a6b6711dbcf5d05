"""Bit sets, counting, the objectives and the searches. Internal: any name here may change.

Importing this package imports nothing, so that Numba is loaded only by the first fit.
"""
