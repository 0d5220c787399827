package hokalman.internal.io;

import hokalman.internal.io.format.Values;
import hokalman.internal.io.format.Variable;
import hokalman.internal.model.Markov;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Warnings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One file's responses, not yet read.
 *
 * @param array has one axis for each of the layout's; its meaning has any names and the step
 */
record ResponseArray(String path, Variable array, Layout layout) {
  private static final int CHUNK = 1 << 14;

  /** Takes the user's layout, or the format's, or the usual one. */
  static ResponseArray of(String path, Variable array, @Nullable String given, Warnings warnings) {
    if (array.count() == 0) {
      throw new BadInput("%s: %s is empty. Check that it was written whole.", path, array);
    }
    String stated = given != null ? given : array.meaning().layout();
    Layout layout = given == null && stated.isEmpty() ? Layout.usual(array) : Layout.parse(stated);
    ResponseArray responses = new ResponseArray(path, layout.fit(path, array), layout);
    if (stated.isEmpty() && responses.length() < Collections.max(responses.array.shape())) {
      warnings.add(
          Concern.READING,
          "%s: %s is taken as %d samples of %d outputs and %d inputs, though its longest axis is"
              + " another. Give --layout to confirm or change that: time,outputs,inputs, or"
              + " outputs,inputs,time for python-control.",
          path,
          array,
          responses.length(),
          responses.outputs(),
          responses.inputs());
    }
    return responses;
  }

  int length() {
    return length(Layout.Role.TIME);
  }

  int outputs() {
    return length(Layout.Role.OUTPUTS);
  }

  int inputs() {
    return length(Layout.Role.INPUTS);
  }

  private int length(Layout.Role role) {
    return layout.axis(role) < 0 ? 1 : array.length(layout.axis(role));
  }

  /**
   * Streams the numbers to their places in {@code target}, as far as its horizon goes. The parts of
   * a complex number go to two consecutive times.
   */
  void copyTo(Markov target, int firstTime, int firstInput) {
    int parts = array.complex() ? 2 : 1;
    int perTime = target.outputs() * target.inputs();
    int times = Math.min(length(), (target.horizon() - firstTime) / parts);
    // Slowest first, as the file has them. The axes that the array lacks have length 1.
    List<Layout.Role> order =
        new ArrayList<>(layout.axes().stream().map(Layout.Axis::role).toList());
    if (array.columnMajor()) {
      Collections.reverse(order);
    }
    Arrays.stream(Layout.Role.values()).filter(role -> !order.contains(role)).forEach(order::add);
    order.sort(Comparator.comparing(role -> length(role) > 1));
    int[] lengths = order.stream().mapToInt(this::length).toArray();
    int[] limits =
        order.stream().mapToInt(role -> role == Layout.Role.TIME ? times : length(role)).toArray();
    int[] strides =
        order.stream()
            .mapToInt(
                role ->
                    switch (role) {
                      case TIME -> parts * perTime;
                      case OUTPUTS -> 1;
                      case INPUTS -> target.outputs();
                    })
            .toArray();
    int origin = target.blocks().start(firstTime * target.inputs() + firstInput);
    try (Values values = array.source().open(0)) {
      Feed feed = new Feed(values, parts * array.count(), target.blocks().data());
      for (int a = 0; a < limits[0]; a++) {
        boolean last = a == limits[0] - 1;
        for (int b = 0; b < (last ? limits[1] : lengths[1]); b++) {
          int kept = b < limits[1] ? limits[2] : 0;
          int start = origin + a * strides[0] + b * strides[1];
          if (parts == 1) {
            feed.copy(kept, start, strides[2]);
          } else {
            for (int c = 0; c < kept; c++) {
              feed.copy(2, start + c * strides[2], perTime);
            }
          }
          feed.skip(last && b == limits[1] - 1 ? 0 : (long) parts * (lengths[2] - kept));
        }
      }
      if (!feed.finite) {
        throw notFinite(target, firstTime, firstInput, parts);
      }
    }
  }

  private BadInput notFinite(Markov target, int firstTime, int firstInput, int parts) {
    double[] data = target.blocks().data();
    int at =
        IntStream.range(0, data.length)
            .filter(i -> !Double.isFinite(data[i]))
            .findFirst()
            .orElseThrow();
    int column = at / target.outputs();
    return new BadInput(
        "%s: sample %d of output %d and input %d, counting from 1, is %s. Fill it in, or give a"
            + " --horizon that ends before it.",
        path,
        (column / target.inputs() - firstTime) / parts + 1,
        at % target.outputs() + 1,
        column % target.inputs() - firstInput + 1,
        data[at]);
  }

  /** Reads in bulk, however short the runs in which the numbers are taken. */
  private static final class Feed {
    private final Values values;
    private final double[] target;
    private final double[] buffer = new double[CHUNK];
    private long left;
    private int next;
    private int filled;
    private boolean finite = true;

    Feed(Values values, long count, double[] target) {
      this.values = values;
      this.left = count;
      this.target = target;
    }

    void copy(int count, int start, int stride) {
      for (int done = 0; done < count; ) {
        int run = Math.min(count - done, available());
        int at = start + done * stride;
        for (int i = 0; i < run; i++) {
          double value = buffer[next + i];
          target[at + i * stride] = value;
          if (!Double.isFinite(value)) {
            finite = false;
          }
        }
        next += run;
        done += run;
      }
    }

    void skip(long count) {
      for (long done = 0; done < count; ) {
        int run = (int) Math.min(count - done, available());
        next += run;
        done += run;
      }
    }

    private int available() {
      if (next == filled) {
        filled = (int) Math.min(CHUNK, left);
        values.read(buffer, 0, filled);
        left -= filled;
        next = 0;
      }
      return filled - next;
    }
  }
}
