// Installs the locked packages, unless they are all there. Needs only Node.
import { installPackages, ROOT } from './packages.mjs';

process.chdir(ROOT);
installPackages(ROOT, 'dependencies');
