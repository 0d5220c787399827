package hokalman.internal.paper;

import hokalman.internal.problem.BadInput;
import java.util.List;

/** The size of an identification problem. */
public record Example(int order, int inputs, int outputs, int horizon) {
  /** The paper prints T = 100 for the second, but its Hankel matrix is that of T = 200. */
  private static final List<Example> PAPER =
      List.of(
          new Example(30, 20, 10, 90),
          new Example(40, 30, 20, 200),
          new Example(60, 50, 40, 360),
          new Example(100, 80, 50, 500),
          new Example(120, 110, 90, 600),
          new Example(200, 150, 100, 600));

  /** One of the paper's six, counted from 1. */
  public static Example ofPaper(int number) {
    if (number < 1 || number > PAPER.size()) {
      throw new BadInput("The paper has no example %d. Give 1 to %d.", number, PAPER.size());
    }
    return PAPER.get(number - 1);
  }
}
