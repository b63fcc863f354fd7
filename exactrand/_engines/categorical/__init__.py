"""An index for each row of weights, by inversion. It sets nothing up, where an alias table would."""
