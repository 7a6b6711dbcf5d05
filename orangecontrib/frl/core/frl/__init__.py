"""The objectives of Chen and Rudin, and the searches that minimise them."""
