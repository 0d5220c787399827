package hokalman.internal.structure;

import hokalman.internal.likelihood.Form;
import hokalman.internal.likelihood.Section;
import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Eigenbasis;
import hokalman.internal.model.StateSpace;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;

/** Makes forms of Ho-Kalman's models, and gives the forms next to one. */
public final class Forms {
  /** Real poles whose rates are within this factor may be about to meet, and so share a section. */
  private static final double CLOSE = 2;

  private Forms() {}

  /** The system's poles, with the directions in which its inputs drive them. */
  public static List<Section> sections(StateSpace system, boolean stable) {
    Eigenbasis basis = Eigenbasis.of(system);
    Decompositions.Eigen eigen = basis.eigen();
    Matrix gains = basis.b();
    List<Section> sections = new ArrayList<>();
    for (int k = 0; k < system.order(); k++) {
      int row = k;
      Complex pole = new Complex(eigen.real()[k], eigen.imaginary()[k]);
      if (pole.getImaginary() >= 0) {
        sections.add(
            section(
                stable ? mirrored(pole) : pole,
                IntStream.range(0, system.inputs())
                    .mapToObj(
                        j ->
                            new Complex(
                                gains.get(row, j),
                                pole.getImaginary() > 0 ? -gains.get(row + 1, j) : 0))
                    .toList()));
      }
    }
    return sections;
  }

  /** The form with each growing pole at its image inside the unit circle. */
  static Form mirrored(Form form) {
    return form.withSections(
        form.sections().stream()
            .map(section -> section.radius() > 1 ? mirrored(section) : section)
            .toList());
  }

  private static Section mirrored(Section section) {
    List<Complex> roots = section.poles().stream().map(pole -> mirrored(pole).subtract(1)).toList();
    return section.order() == 1
        ? new Section(1, -roots.get(0).getReal(), 0, false, section.links())
        : new Section(
            2,
            roots.get(0).multiply(roots.get(1)).getReal(),
            -roots.get(0).add(roots.get(1)).getReal(),
            false,
            section.links());
  }

  /** The pole, or its image inside the unit circle. */
  static Complex mirrored(Complex pole) {
    return pole.abs() >= 1 ? pole.divide(Math.pow(pole.abs(), 2) + 1e-6) : pole;
  }

  /** A pole that the inputs drive in these proportions. The strongest is the first link. */
  static Section section(Complex pole, List<Complex> drive) {
    List<Integer> strongest =
        IntStream.range(0, drive.size())
            .boxed()
            .sorted(Comparator.comparingDouble(j -> -drive.get(j).abs()))
            .toList();
    Complex first = drive.get(strongest.get(0));
    return Section.of(
        pole,
        strongest.stream()
            .map(
                j -> {
                  Complex ratio = first.abs() > 0 ? drive.get(j).divide(first) : Complex.ONE;
                  double b1 =
                      pole.getImaginary() == 0 ? 0 : ratio.getImaginary() / pole.getImaginary();
                  return new Section.Link(j, ratio.getReal() - b1 * (pole.getReal() - 1), b1);
                })
            .toList());
  }

  /** A real pole that every input drives. */
  public static Section everywhere(double pole, int inputs) {
    return section(new Complex(pole), Collections.nCopies(inputs, Complex.ONE));
  }

  /** The same model, with close real poles in one section and distant ones apart. */
  static Form tidy(Form form) {
    List<Section> sections = new ArrayList<>();
    for (Section section : form.sections()) {
      List<Section> parts = parts(section);
      sections.addAll(
          parts.size() == 2 && !areClose(parts.get(0), parts.get(1), CLOSE * CLOSE)
              ? parts
              : List.of(section));
    }
    for (int k = 0; k < sections.size(); k++) {
      for (int l = k + 1; l < sections.size(); l++) {
        Section first = sections.get(k);
        Section second = sections.get(l);
        boolean alike =
            inputs(first).equals(inputs(second))
                && (form.outputs().size() == 1 || first.links().size() == 1);
        if (alike && first.order() + second.order() == 2 && areClose(first, second, CLOSE)) {
          sections.set(
              k,
              new Section(
                  2, first.a0() * second.a0(), first.a0() + second.a0(), false, first.links()));
          sections.remove(l);
          break;
        }
      }
    }
    return form.withSections(sections);
  }

  /** A section for each of two real poles; else the section itself. */
  static List<Section> parts(Section section) {
    return section.order() == 1 || section.poles().get(0).getImaginary() != 0
        ? List.of(section)
        : section.poles().stream().map(pole -> single(section, pole.getReal())).toList();
  }

  /** One real pole, driven as the section is there. */
  static Section single(Section section, double pole) {
    return Section.of(
        new Complex(pole),
        section.links().stream()
            .map(link -> new Section.Link(link.input(), link.b0() + link.b1() * (pole - 1), 0))
            .toList());
  }

  static Form without(Form form, int input) {
    return form.withSections(
            form.sections().stream()
                .map(section -> unlinked(section, input))
                .filter(section -> !section.links().isEmpty())
                .toList())
        .withDirect(form.direct().stream().filter(each -> each != input).toList())
        .withDelay(input, 0);
  }

  /** Without one input, or without all for −1. */
  static Section unlinked(Section section, int input) {
    return section.with(
        section.links().stream().filter(link -> input >= 0 && link.input() != input).toList());
  }

  static Section linked(Section section, List<Integer> inputs) {
    return section.with(
        Stream.concat(
                section.links().stream(),
                inputs.stream()
                    .filter(input -> !section.hears(input))
                    .map(input -> new Section.Link(input, 0, 0)))
            .toList());
  }

  static List<Integer> inputs(Section section) {
    return section.links().stream().map(Section.Link::input).sorted().toList();
  }

  /** How far apart two sections' poles are, beside their distance from the unit circle. */
  static double distance(Section first, Section second, int longest) {
    Complex a = first.poles().get(0);
    Complex b = second.poles().get(0);
    return Math.hypot(
            a.getReal() - b.getReal(), Math.abs(a.getImaginary()) - Math.abs(b.getImaginary()))
        / (Math.abs(2 - a.abs() - b.abs()) + 1.0 / longest);
  }

  /** Whether two outputs have several resonances in common, and most of those that they have. */
  public static boolean shareModes(Form first, Form second) {
    List<Section> own = first.sections().stream().filter(Section::rings).toList();
    List<Section> others = second.sections().stream().filter(Section::rings).toList();
    long common =
        own.stream()
            .filter(
                mode ->
                    others.stream()
                        .anyMatch(other -> distance(mode, other, Integer.MAX_VALUE) < 0.5))
            .count();
    return common > 1 && 2 * common > Math.max(own.size(), others.size());
  }

  private static boolean areClose(Section first, Section second, double factor) {
    double ratio = first.a0() / second.a0();
    return ratio > 1 / factor && ratio < factor;
  }
}
