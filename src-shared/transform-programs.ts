/** By the prefix that says whose transform a file is, where its content does not. */
export const PROGRAMS = { fsl: 'FSL', niftyreg: 'NiftyReg', afni: 'AFNI', spm: 'SPM' } as const;

export type Program = keyof typeof PROGRAMS;

export function programCalled(title: string): Program | undefined {
  return (Object.keys(PROGRAMS) as Program[]).find((program) => PROGRAMS[program] === title);
}

/** One way to take a file that does not say whose it is. */
export interface Reading {
  program: Program;
  inverse: boolean;
  /** Whether the images match clearly better through it than through any other reading. */
  fitsBest: boolean;
}

/** As the command line takes it. */
export function transformWord(
  name: string,
  { program, inverse }: Partial<Pick<Reading, 'program' | 'inverse'>>,
): string {
  const word = program ? `${program}:${name}` : name;
  return inverse ? `[${word},1]` : word;
}
