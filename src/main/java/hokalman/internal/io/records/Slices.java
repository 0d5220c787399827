package hokalman.internal.io.records;

import hokalman.internal.spark.Parts;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The slices of some records, on the driver or on the executors, to which questions can be put. */
record Slices(Parts<Slice> parts) {
  /** What each slice answers, by its name. No questions cost no pass over the records. */
  <Q, A> Map<String, A> ask(Map<String, Q> questions, Parts.SharedTask<Q, Slice, A> answer) {
    Map<String, A> answers = new HashMap<>();
    if (!questions.isEmpty()) {
      flatMap(
              questions,
              (question, slice) ->
                  List.of(new Reply<>(slice.name(), answer.apply(question, slice))))
          .collect()
          .forEach(reply -> answers.put(reply.slice, reply.answer));
    }
    if (answers.size() != questions.size()) {
      throw new IllegalStateException("the records changed while they were being read");
    }
    return answers;
  }

  /** Runs a task on each slice that has an order, by its name. */
  <Q, R> Parts<R> flatMap(Map<String, Q> orders, Parts.SharedTask<Q, Slice, List<R>> task) {
    return parts.flatMap(
        orders,
        (all, slice) -> {
          Q order = all.get(slice.name());
          return order == null ? List.<R>of() : task.apply(order, slice);
        });
  }

  private record Reply<A>(String slice, A answer) implements Serializable {}
}
