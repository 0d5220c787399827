package hokalman.internal.io.responses;

import hokalman.internal.io.arrays.ArrayFile;
import hokalman.internal.io.arrays.Variable;
import hokalman.internal.io.signals.Clock;
import hokalman.internal.io.storage.Names;
import hokalman.internal.io.text.TimeUnits;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Warnings;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Finds the responses, their names and their spacing among the arrays of a file. */
final class Variables {
  private Variables() {}

  /** The array of that name, or else the one that can be the response. */
  static ResponseArray read(
      ArrayFile file, @Nullable String name, MarkovFormat format, Warnings warnings) {
    boolean spectrum = format.isSpectrum();
    file.warnings().forEach(warnings::add);
    Variable array = name == null ? response(file, spectrum) : file.named(name);
    ResponseArray found = ResponseArray.of(file.path(), array, format.layout(), warnings);
    Variable.Meaning known = array.meaning();
    double step = known.step();
    if (!spectrum && Math.abs(known.start()) > 0.5 * step) {
      warnings.add(
          Concern.READING,
          "%s: the times start at %s s, and the first sample is taken as the moment of the impulse."
              + " Export the response from that moment.",
          file.path(),
          Clock.brief(known.start()));
    }
    if (Double.isNaN(step)) {
      step = spectrum ? file.scalar("df").orElse(Double.NaN) : file.sampleTime();
    }
    for (Variable axis : file.variables()) {
      if (Double.isNaN(step)
          && !axis.name().equals(array.name())
          && isAxis(axis, spectrum)
          && axis.count() == found.length()) {
        long[] rows = LongStream.rangeClosed(1, axis.count()).toArray();
        double unit = spectrum ? 1 : TimeUnits.seconds(axis.name()).orElse(1);
        double[] places = Arrays.stream(axis.load()).map(value -> unit * value).toArray();
        Clock clock = Clock.of(places, rows, rows.length);
        step = ResponseArray.step(file.path() + ", " + axis.name(), clock, spectrum, warnings);
      }
    }
    List<String> inputs = file.names("input_names", found.inputs()).orElse(known.inputs());
    List<String> outputs = file.names("output_names", found.outputs()).orElse(known.outputs());
    Variable.Meaning meaning = new Variable.Meaning("", inputs, outputs, step);
    return new ResponseArray(file.path(), found.array().with(meaning), found.layout());
  }

  /**
   * The one array that can be the response, less axes and scalars; the format's own if it has one.
   */
  private static Variable response(ArrayFile file, boolean spectrum) {
    List<Variable> arrays = file.variables().stream().filter(v -> v.count() > 1).toList();
    List<Variable> found = narrow(arrays, v -> !isAxis(v, false) && !isAxis(v, true));
    found = narrow(found, v -> v.complex() == spectrum);
    found = narrow(found, v -> !v.meaning().layout().isEmpty());
    found = narrow(found, v -> v.name().equals("markov"));
    if (found.size() == 1) {
      return found.get(0);
    }
    if (found.isEmpty()) {
      throw new BadInput(
          "%s has no numeric array with more than one entry.%s",
          file.path(),
          file.unread().isEmpty() ? " Save the response as a plain array." : file.unread());
    }
    throw new BadInput(
        "%s holds several arrays. Choose one with %s: %s.%s",
        file.path(), Setting.VARIABLE, Names.list(found), file.unread());
  }

  /** Whether a vector's name says that it lists times, or frequencies. */
  private static boolean isAxis(Variable variable, boolean spectrum) {
    String name = ArrayFile.lastStep(variable.name());
    return variable.isVector()
        && !variable.complex()
        && Names.key(name)
            .matches(
                spectrum ? "f|freq(s|uency|uencies|domain)?(hz)?" : "t|tout|time(s|domain|ms)?");
  }

  private static List<Variable> narrow(List<Variable> all, Predicate<Variable> test) {
    List<Variable> passed = all.stream().filter(test).toList();
    return passed.isEmpty() ? all : passed;
  }
}
