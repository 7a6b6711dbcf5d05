"""The search that can prove a list best. It starts in `search`."""
