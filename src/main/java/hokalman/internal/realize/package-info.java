/** The paper's Algorithm 1, and the choice of its order. Internal: may change in any release. */
@NullMarked
package hokalman.internal.realize;

import org.jspecify.annotations.NullMarked;
