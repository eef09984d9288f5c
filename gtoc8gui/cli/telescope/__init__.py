"""What only the telescope has on the command line: catalogues, solution files and campaigns."""
