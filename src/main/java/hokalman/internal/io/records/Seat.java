package hokalman.internal.io.records;

import hokalman.internal.records.Segment;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Some of a slice's samples, and the rollout and the place there that they go to. */
record Seat(int from, int to, int rollout, long start) implements Serializable {
  /** The seats of each slice, by its name, where each piece is the rollout of its number. */
  static Map<String, List<Seat>> of(List<Fragment> pieces) {
    Map<String, List<Seat>> seats = new HashMap<>();
    for (int rollout = 0; rollout < pieces.size(); rollout++) {
      long start = 0;
      for (Recording.Places run : pieces.get(rollout).runs()) {
        for (Recording.Share share : pieces.get(rollout).recording().shares(run)) {
          seats
              .computeIfAbsent(share.name(), name -> new ArrayList<>())
              .add(new Seat(share.from(), share.to(), rollout, start));
          start += share.to() - share.from();
        }
      }
    }
    return seats;
  }

  Segment segment(Slice slice) {
    return to - from == slice.length()
        ? new Segment(rollout, start, slice.u(), slice.y())
        : new Segment(
            rollout,
            start,
            slice.u().columnRange(from, to).copy(),
            slice.y().columnRange(from, to).copy());
  }
}
