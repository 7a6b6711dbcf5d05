"""The example workflows in Orange's Help menu."""
