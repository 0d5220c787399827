package hokalman.internal.io.records;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * The columns of a record that the user chose; null for the default. Inputs and outputs are
 * comma-separated names, numbers from 1, ranges and globs. A time or rollout column of {@code none}
 * turns off the search for one.
 */
public record RecordColumns(
    @Nullable String inputs,
    @Nullable String outputs,
    @Nullable String time,
    @Nullable String rollout)
    implements Serializable {}
