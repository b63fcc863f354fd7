"""The basic variate behind the gamma family: a normal, kept by Marsaglia and Tsang's test."""
