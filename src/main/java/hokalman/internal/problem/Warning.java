package hokalman.internal.problem;

import java.io.Serializable;

/** Something that the user should know. The phrase says what was seen, then what to do. */
public record Warning(Concern concern, Phrase phrase) implements Serializable {}
