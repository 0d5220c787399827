package hokalman.internal.assess;

import java.io.Serializable;

/**
 * The verdict of one quality gate.
 *
 * @param name its option, without the dashes
 * @param message a sentence that says what was measured, against what limit
 */
public record Gate(String name, double limit, double value, boolean passed, String message)
    implements Serializable {}
