/** The scripts of one `csp331 check`. They share a TypeScript program, which is most of the cost. */
import type { Job } from "../codegen/job.js";
import { Scripts } from "../codegen/script/scripts.js";
import { CspError } from "../core/errors.js";
import { readTextFile } from "../data/text.js";
import type { ModelOptions } from "./model-options.js";

/** Gives the function that checks one of the files. */
export function scriptChecker(
  files: readonly string[],
  { encoding }: ModelOptions,
): (file: string) => CspError[] {
  const read = (file: string): Job => ({
    file,
    text: readTextFile(file, { encoding }),
    outFile: file,
  });
  const jobs = new Map(files.map((file) => [file, unlessRefused(() => read(file))]));
  const together = unlessRefused(() => new Scripts([...jobs.values()].flatMap((job) => job ?? [])));
  // What failed above is tried again for each file alone, so that only its own error is reported.
  return (file) => {
    const job = jobs.get(file) ?? read(file);
    return (together ?? new Scripts([job])).mistakes(job);
  };
}

function unlessRefused<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof CspError) return undefined;
    throw error;
  }
}
