package hokalman.internal.job;

import hokalman.internal.assess.Identified;
import hokalman.internal.model.Figures;
import hokalman.internal.model.ModalConstants;
import hokalman.internal.model.ModeRow;
import hokalman.internal.model.Motion;
import hokalman.internal.model.StateSpace;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Settings;
import hokalman.internal.problem.Warnings;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Gives a structure's model its modal constants, where it is known what the outputs measure. */
final class ModalScaling {
  private ModalScaling() {}

  /** The user's word overrides what a file has {@code stated}. */
  static Identified of(
      Identified model, Settings settings, @Nullable Motion stated, Warnings warnings) {
    Motion measured =
        settings.has(Setting.MEASURED) ? settings.get(Setting.MEASURED, Motion.class) : stated;
    StateSpace core = model.dynamics().core();
    List<ModeRow> modes = model.figures().modes();
    if (measured == null || !model.hasInputs()) {
      return model;
    }
    if (!model.channels().timed()) {
      throw new BadInput(
          "%s needs the sample time, and the data have none. Give %s.",
          Setting.MEASURED, Setting.DT);
    }
    if ((double) core.outputs() * core.inputs() * modes.size() > ModalConstants.MOST) {
      warnings.add(
          Concern.NOTE,
          "There are more than %,d modal constants, so they are left out. Give a narrower %s.",
          ModalConstants.MOST,
          Setting.BAND);
      return model;
    }
    return model.with(
        new Figures(
            modes,
            model.figures().gains(),
            ModalConstants.of(core, modes, model.channels().dt(), measured)));
  }
}
