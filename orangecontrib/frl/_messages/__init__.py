"""What errors and notices share: checks of arguments, and how names and numbers are written."""
