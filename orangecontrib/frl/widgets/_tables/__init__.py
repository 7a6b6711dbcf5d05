"""The widgets' tables."""
