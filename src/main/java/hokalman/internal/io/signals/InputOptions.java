package hokalman.internal.io.signals;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * What the user said of any input file; null where nothing.
 *
 * @param horizon how many Markov parameters to keep, D among them
 * @param dt seconds per sample
 * @param variable the array to read from a file that holds several
 */
public record InputOptions(
    @Nullable Integer horizon, @Nullable Double dt, @Nullable String variable)
    implements Serializable {}
