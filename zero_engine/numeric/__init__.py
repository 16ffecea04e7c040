"""Games as arrays: the form that algorithms and the certificate work on."""
