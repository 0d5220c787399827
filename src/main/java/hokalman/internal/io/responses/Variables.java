package hokalman.internal.io.responses;

import hokalman.internal.io.arrays.ArrayFile;
import hokalman.internal.io.arrays.Variable;
import hokalman.internal.io.signals.Clock;
import hokalman.internal.io.storage.Names;
import hokalman.internal.io.text.Header;
import hokalman.internal.io.text.TimeUnits;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Warnings;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Finds the responses, their names and their spacing among the arrays of a file. */
final class Variables {
  private static final String RADIANS = "w|wout|omega";

  private Variables() {}

  /** The array of that name, or else the one that can be the response. */
  static ResponseArray read(
      ArrayFile file, @Nullable String name, MarkovFormat format, Warnings warnings) {
    boolean spectrum = format.isSpectrum();
    file.warnings().forEach(warnings::add);
    Variable array = name == null ? response(file, spectrum) : file.named(name);
    ResponseArray found = ResponseArray.of(file.path(), array, format.layout(), warnings);
    Variable.Meaning known = array.meaning();
    Optional<Variable> axis =
        file.variables().stream()
            .filter(
                each ->
                    !each.name().equals(array.name())
                        && isAxis(each, spectrum)
                        && each.count() == found.length())
            .findFirst();
    Variable.Meaning meaning =
        (spectrum ? frequencies(file, known, axis, warnings) : times(file, known, axis, warnings))
            .named(
                "",
                file.names("input_names", found.inputs()).orElse(known.inputs()),
                file.names("output_names", found.outputs()).orElse(known.outputs()));
    return new ResponseArray(file.path(), found.array().with(meaning), found.layout());
  }

  private static Variable.Meaning times(
      ArrayFile file, Variable.Meaning known, Optional<Variable> axis, Warnings warnings) {
    if (Math.abs(known.start()) > 0.5 * known.step()) {
      warnings.add(
          Concern.READING,
          "%s: the times start at %s s, and the first sample is taken as the moment of the impulse."
              + " Export the response from that moment.",
          file.path(),
          Clock.brief(known.start()));
    }
    double step = Double.isNaN(known.step()) ? file.sampleTime() : known.step();
    if (Double.isNaN(step) && axis.isPresent()) {
      long[] rows = LongStream.rangeClosed(1, axis.get().count()).toArray();
      double unit = TimeUnits.seconds(axis.get().name()).orElse(1);
      double[] places = Arrays.stream(axis.get().load()).map(value -> unit * value).toArray();
      step =
          ResponseArray.step(
              file.path() + ", " + axis.get().name(),
              Clock.of(places, rows, rows.length),
              warnings);
    }
    return new Variable.Meaning("", List.of(), List.of(), step);
  }

  /** From the format itself, or else a vector, or else scalars for the step and the start. */
  private static Variable.Meaning frequencies(
      ArrayFile file, Variable.Meaning known, Optional<Variable> axis, Warnings warnings) {
    if (known.step() > 0 || !known.places().isEmpty()) {
      return known;
    }
    if (axis.isPresent()) {
      double unit =
          Names.key(ArrayFile.lastStep(axis.get().name())).matches(RADIANS) ? 0.5 / Math.PI : 1;
      return new Variable.Meaning(
          "",
          List.of(),
          List.of(),
          Double.NaN,
          0,
          Arrays.stream(axis.get().load()).mapToObj(value -> unit * value).toList());
    }
    List<Variable> starts =
        file.variables().stream()
            .filter(
                each ->
                    each.count() == 1
                        && !each.complex()
                        && Names.key(ArrayFile.lastStep(each.name())).matches(Header.FIRST_LINE))
            .toList();
    double[] stated = starts.stream().mapToDouble(each -> each.load()[0]).distinct().toArray();
    if (stated.length > 1) {
      throw new BadInput(
          "%s states several first frequencies, in %s. Save the frequency of each line as a vector"
              + " f.",
          file.path(), Names.list(starts));
    }
    double start = stated.length == 0 ? 0 : stated[0];
    if (start != 0) {
      warnings.add(
          Concern.NOTE,
          "%s: the first line is taken to be at %s Hz, as %s says.",
          file.path(),
          Clock.brief(start),
          starts.get(0).name());
    }
    return new Variable.Meaning(
        "",
        List.of(),
        List.of(),
        file.scalar("df", "delta_f", "deltaF").orElse(Double.NaN),
        start,
        List.of());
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
                spectrum
                    ? "(f|freq(s|uency|uencies|domain)?)(hz)?|hz|" + RADIANS
                    : "t|tout|time(s|domain|ms)?");
  }

  private static List<Variable> narrow(List<Variable> all, Predicate<Variable> test) {
    List<Variable> passed = all.stream().filter(test).toList();
    return passed.isEmpty() ? all : passed;
  }
}
