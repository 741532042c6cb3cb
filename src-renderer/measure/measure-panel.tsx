import type { ReactElement } from 'react';
import { HistogramSection } from './histogram.js';
import { Labels } from './labels.js';
import { Landmarks } from './landmarks.js';
import { ProfileSection } from './profile.js';
import { Regions } from './regions.js';
import './measure.css';

export function MeasurePanel(): ReactElement {
  return (
    <>
      <Regions />
      <ProfileSection />
      <Landmarks />
      <Labels />
      <HistogramSection />
    </>
  );
}
