"""What an instance and a chromosome are, and what a chromosome is worth."""
