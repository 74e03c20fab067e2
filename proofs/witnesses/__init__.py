"""Private. Second opinions on the kernel. They can stop a verdict, and never make one."""
