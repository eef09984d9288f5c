"""The telescope's files: catalogues, scenarios, missions, solutions and exports."""
