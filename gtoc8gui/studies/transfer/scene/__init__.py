"""What is drawn of a transfer: in 3D, and on the Tisserand graph."""
