"""What a file says: its network, its species' names and its equations."""
