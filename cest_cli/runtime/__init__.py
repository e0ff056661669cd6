"""What every package needs and no mathematics decides: compiling, workers, stopping, errors."""
