"""Ties to Orange's canvas: background tasks, signal types, icons and help."""
