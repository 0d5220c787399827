package hokalman.internal.assess;

import hokalman.internal.model.Figures;
import hokalman.internal.model.Plant;
import java.io.Serializable;

/** A model as its file holds it, such as a baseline to measure drift from. */
public record StoredModel(String path, Plant plant, Figures figures) implements Serializable {}
