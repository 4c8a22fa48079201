// Decides when glibc gives freed memory back to the kernel.
#pragma once

namespace quintet::auc {

/// Lets each thread keep what it frees. Otherwise glibc returns a bulk request's buffers to the
/// kernel, and the next request pays for page faults to get them back.
void keep_freed_memory();

/// Returns what this thread has freed, after work that is rare and large. From then on, memory is
/// kept as `keep_freed_memory` says.
void return_freed_memory();

}  // namespace quintet::auc
