// Preloaded, it takes away the list of threads that only Linux has.
Object.defineProperty(process, "platform", { value: "darwin" });
