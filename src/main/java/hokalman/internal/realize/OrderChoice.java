package hokalman.internal.realize;

import hokalman.internal.problem.Phrase;
import java.io.Serializable;

/**
 * A model order, and why.
 *
 * @param noiseFloor the largest singular value that noise alone would give, or 0 if none was seen
 * @param doubtful whether the reason should reach the user as a warning
 */
public record OrderChoice(int order, Phrase reason, double noiseFloor, boolean doubtful)
    implements Serializable {}
