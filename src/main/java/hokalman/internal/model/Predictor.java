package hokalman.internal.model;

import hokalman.internal.linalg.Matrix;
import java.io.Serializable;

/**
 * A plant with the states of its disturbances, in innovation form: x⁺ = A·x + B·u + K·e and y = C·x
 * + D·u + e, about the plant's offsets. K is the Kalman gain.
 *
 * @param covariance of the innovations e
 */
public record Predictor(StateSpace system, Matrix gain, Matrix covariance)
    implements Serializable {}
