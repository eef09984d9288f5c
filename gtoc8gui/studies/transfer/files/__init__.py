"""The transfer's mission file and exports."""
