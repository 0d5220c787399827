package hokalman.internal.assess;

import hokalman.internal.model.Plant;

/** A model to measure drift from, and where it is stored. */
public record Baseline(String path, Plant plant) {}
