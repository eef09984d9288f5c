"""What every study shares: the study record, settings, errors, results, dates and scenes."""
