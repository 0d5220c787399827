package hokalman.internal.io;

import hokalman.internal.records.Segments;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What to read from each file of some records.
 *
 * @param inputs the names in the first file, once that has been seen, as are {@code outputs}
 */
record RecordRequest(
    RecordColumns columns,
    @Nullable String variable,
    Sizes sizes,
    List<String> inputs,
    List<String> outputs)
    implements Serializable {

  /** The most numbers on the driver, in a segment and in a partition. */
  record Sizes(long local, int segment, long partition) implements Serializable {
    static final Sizes USUAL =
        new Sizes(Segments.MAX_LOCAL_VALUES, Segments.MAX_SEGMENT_VALUES, 6 << 20);
  }

  RecordRequest like(FilePlan first) {
    return new RecordRequest(
        columns, variable, sizes, first.selection().inputs(), first.selection().outputs());
  }
}
