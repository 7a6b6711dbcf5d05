"""The parts of Validate List."""
