"""The rows that a fit learns from: their outcomes, their weights, and which are independent."""
