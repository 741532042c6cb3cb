import { guardFigures } from './figures.js';

guardFigures([
  { name: 'liver-deep', model: 'flexible', worst: 2.4 },
  { name: 'liver-deeper', model: 'flexible', worst: 2.8 },
  { name: 'liver-shallow', model: 'smooth', worst: 1.5 },
  { name: 'heart', model: 'smooth', worst: 0.83 },
  { name: 'tissues', model: 'flexible', worst: 0.835 },
]);
