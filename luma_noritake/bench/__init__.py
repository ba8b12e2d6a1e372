"""What `luma-noritake bench` measures. It needs no hardware."""
