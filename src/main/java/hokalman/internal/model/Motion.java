package hokalman.internal.model;

/** What a structure's outputs measure, its inputs being forces. */
public enum Motion {
  DISPLACEMENT(0),
  VELOCITY(1),
  ACCELERATION(2);

  /** How often a displacement is differentiated to give it. */
  final int derivatives;

  Motion(int derivatives) {
    this.derivatives = derivatives;
  }
}
