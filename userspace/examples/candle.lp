# A yellow flame drifts from one random brightness to the next.
board n900

forever { fade r, g to random 90..255 in 150ms }
