"""What happens to bytes between the host and a module, and what can go wrong with them."""
