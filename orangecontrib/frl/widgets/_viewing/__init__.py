"""The parts of the Rule List Viewer and of Validate List."""
