"""Drawing with the GPU. These modules load numpy, so they are imported on the first draw."""
