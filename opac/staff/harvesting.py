"""Starting the harvest of a listed repository, when asked or when it is due."""

from opac.library import Library
from opac.staff.jobs import Job, Jobs
from opac.staff.repositories import Repositories, Repository


def start_harvest(library: Library, repository: Repository, author: str, language: str) -> str:
    """Gives the id of its job, which may be one that was running already."""
    from opac.staff import work

    jobs, repositories = Jobs(library), Repositories(library.folder)
    if (last := jobs.find(repository.job)) and last.state == "running":
        return last.id
    job = jobs.create(Job("harvest", author, language, number=repository.number))
    if not repositories.claim(repository, job.id):
        jobs.remove(job)
        return (repositories.numbered(repository.number) or repository).job
    jobs.start(job, work.harvest)
    return job.id


def harvest_what_is_due(library: Library) -> None:
    """One at a time, since a load holds the catalogue's lock."""
    due = Repositories(library.folder).due()
    if due and not any(job.state == "running" for job in Jobs(library).all()):
        start_harvest(library, due[0], due[0].author, due[0].language)
