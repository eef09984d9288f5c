"""What a mission can be exported as."""
