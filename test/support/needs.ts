/**
 * Whether to skip tests that need something, as in `describe.skipIf(lacks('Python', python))`. With CI=true a lack
 * is an error, since a run that skipped them would pass without having checked.
 */
export function lacks(need: string, found: unknown): boolean {
  if (!found && process.env.CI === 'true')
    throw new Error(`These tests need ${need}. With CI=true they may not be skipped.`);
  return !found;
}
