import type { ReactElement } from 'react';
import type { SampleName } from '../../src-shared/samples/catalogue.js';

/** The template is dashed and the reference solid. */
const DRAWINGS: Record<SampleName, ReactElement> = {
  head: (
    <>
      <ellipse className="art-plain" cx="32" cy="24" rx="17" ry="21" />
      <path className="art-plain" d="M32 3v9m0 24v9M29 18q-4 5 0 12m6-12q4 5 0 12" />
      <circle className="art-after" cx="40" cy="15" r="5.5" />
    </>
  ),
  'head-3d': (
    <>
      <path className="art-plain" d="M32 3l19 9v23l-19 10-19-10V12zM13 12l19 9 19-9M32 21v24" />
      <ellipse className="art-after" cx="41.5" cy="28" rx="4.5" ry="5.5" />
    </>
  ),
  shift: (
    <>
      <circle className="art-before" cx="27" cy="20" r="15" />
      <circle className="art-after" cx="36" cy="28" r="15" />
    </>
  ),
  dilation: (
    <>
      <circle className="art-before" cx="29" cy="21" r="12" />
      <circle className="art-after" cx="32" cy="24" r="20" />
    </>
  ),
  rotation: (
    <>
      <ellipse className="art-before" cx="32" cy="24" rx="24" ry="11" />
      <ellipse className="art-after" cx="32" cy="24" rx="24" ry="11" transform="rotate(-28 32 24)" />
    </>
  ),
};

export function SampleArt({ name }: { name: SampleName }): ReactElement {
  return (
    <svg className="sample-art" viewBox="0 0 64 48" aria-hidden>
      {DRAWINGS[name]}
    </svg>
  );
}
