//! One reel, for the commands that look at it and run nothing.

use rayon::ThreadPool;
use reel::View;
use settings::Settings;

use crate::args::{self, Common};
use crate::exit::Stop;

pub(crate) struct Opened {
    pub(crate) reel: String,
    pub(crate) view: View,
    pub(crate) settings: Settings,
    pub(crate) pool: ThreadPool,
}

impl Opened {
    pub(crate) fn reel(common: &Common, typed: &str) -> Result<Self, Stop> {
        let project = common.project()?;
        // A shell's completion adds the slash.
        let reel = typed.trim_end_matches(['/', '\\']).to_owned();
        args::known_reels(&project, std::slice::from_ref(&reel))?;
        let pool = reel::thread_pool(project.run().jobs).map_err(Stop::refused)?;
        let view = pool.install(|| View::of(&project, &reel)).map_err(Stop::refused)?;
        let settings = project.for_reel(&view.own_folder).map_err(Stop::refused_for)?.value;
        // Without the operator's exclusions, the pages would be miscounted.
        settings::load_corrections(&view.own_folder).map_err(Stop::refused_for)?;
        Ok(Self { reel, view, settings, pool })
    }
}
