"""What several learner widgets share."""
