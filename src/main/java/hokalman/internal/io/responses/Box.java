package hokalman.internal.io.responses;

import hokalman.internal.io.responses.Layout.Role;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A run of a file's numbers that is a block of its responses. Both lists go by the axes in the
 * order of {@link Role}.
 *
 * @param from the first index along each axis
 * @param first the number of the run's first entry in the file
 */
record Box(List<Integer> from, List<Integer> lengths, long first) implements Serializable {

  /** Cuts an array into boxes of at most {@code most} numbers, in the order of the file. */
  static List<Box> of(ResponseArray file, int most) {
    List<Box> boxes =
        List.of(
            new Box(
                List.of(0, 0, 0),
                Stream.of(Role.values()).map(role -> length(file, role)).toList(),
                0));
    for (Role role :
        Stream.of(Role.values())
            .sorted(Comparator.comparingLong(role -> -stride(file, role)))
            .toList()) {
      boxes = boxes.stream().flatMap(box -> box.cut(role, stride(file, role), most)).toList();
    }
    return boxes;
  }

  /** The distance in the file from one index of an axis to the next; 0 if it has only one. */
  static long stride(ResponseArray file, Role role) {
    return length(file, role) > 1 ? file.array().stride(file.layout().axis(role)) : 0;
  }

  int from(Role role) {
    return from.get(index(role));
  }

  int length(Role role) {
    return lengths.get(index(role));
  }

  long count() {
    return lengths.stream().mapToLong(length -> length).reduce(1, (a, b) -> a * b);
  }

  private Stream<Box> cut(Role role, long stride, int most) {
    int step = (int) Math.max(1, Math.min(length(role), most / (count() / length(role))));
    return IntStream.range(0, (length(role) - 1) / step + 1)
        .mapToObj(
            i ->
                new Box(
                    with(from, role, i * step),
                    with(lengths, role, Math.min(step, length(role) - i * step)),
                    first + (long) i * step * stride));
  }

  private static List<Integer> with(List<Integer> values, Role role, int value) {
    List<Integer> changed = new ArrayList<>(values);
    changed.set(index(role), value);
    return changed;
  }

  private static int length(ResponseArray file, Role role) {
    return role == Role.TIME
        ? file.length()
        : role == Role.OUTPUTS ? file.outputs() : file.inputs();
  }

  @SuppressWarnings("EnumOrdinal")
  private static int index(Role role) {
    return role.ordinal();
  }
}
