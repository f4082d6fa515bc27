/** The file that keeps a set across restarts. Its format is in docs/file-format.md. */
@NullMarked
package io.github.hashfilter.internal.file;

import org.jspecify.annotations.NullMarked;
