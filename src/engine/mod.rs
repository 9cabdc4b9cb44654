//! The engine as any front end sees it.
