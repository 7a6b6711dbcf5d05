"""The widgets' plots."""
