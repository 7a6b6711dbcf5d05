"""Distillation: a teacher model labels synthetic rows, on which the rules are then chosen."""
