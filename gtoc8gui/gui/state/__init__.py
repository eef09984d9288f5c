"""What the window knows, apart from any widget. Views read these models and subscribe to them."""
