export interface Failure {
  readonly code: unknown;
  readonly message: string;
}

/** What `action` throws, in a form that survives structured clone. */
export async function failureOf(action: () => unknown): Promise<Failure | undefined> {
  try {
    await action();
    return undefined;
  } catch (error) {
    return { code: (error as { code?: unknown }).code, message: (error as Error).message };
  }
}
