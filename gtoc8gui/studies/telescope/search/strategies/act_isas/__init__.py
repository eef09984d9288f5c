"""The strategy of ESA's Advanced Concepts Team and JAXA-ISAS, which won GTOC8."""
